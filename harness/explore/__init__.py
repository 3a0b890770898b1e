"""What is done with a failure: shrinking, saving and replaying it, and hunting for one."""
