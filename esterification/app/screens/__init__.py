"""One module for each screen: its view for the page, and the actions that it offers."""
