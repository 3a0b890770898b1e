"""The handling of text that all formats share: encodings, quoting, labels and numbers."""
