"""Drawing PDFs and charts from plain rows. No project file."""
