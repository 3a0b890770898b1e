"""Write a file again without some of its edges, and with everything else as it was."""
