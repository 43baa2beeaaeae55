"""From rows of text to edges: the layout of a table, its headers, its numbers and its margins."""
