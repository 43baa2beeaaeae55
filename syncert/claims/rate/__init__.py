"""The claims about rate networks. A new one is a file here, its search, and a line in the registry."""
