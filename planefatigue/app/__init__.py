"""The workbench: a local server and its page. It has no mechanics of its own."""
