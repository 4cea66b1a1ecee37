"""An audit for people: the page, the sheet, and the tables and sentences that the terminal shares."""
