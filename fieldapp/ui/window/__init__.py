"""The main window and its frame: menus, top bar, sidebar and welcome screen."""
