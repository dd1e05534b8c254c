"""Importing spreadsheets and lab files into the project."""
