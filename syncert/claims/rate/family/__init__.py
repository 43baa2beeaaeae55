"""The theorems for a family: `certified` of every member, and `not-met` by one that is named."""
