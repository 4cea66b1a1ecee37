"""Bid sheets, as typed in a spreadsheet."""
