"""Writing the project's data for other programs: Excel, CSV, RMIS, BTSPAS and others."""
