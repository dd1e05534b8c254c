"""What makes the things shipped: the Windows kit, the icon, and the manual's generated parts."""
