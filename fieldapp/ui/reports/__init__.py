"""The Print page and print previews."""
