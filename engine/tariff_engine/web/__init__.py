"""The workbench: a local web application over the same analyses and templates as the command and the packet."""
