"""The reports' estimators, as functions of plain numbers. docs/methods.md gives each formula."""
