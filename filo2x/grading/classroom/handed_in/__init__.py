"""What each student handed in, from a folder or a platform's export to the code to grade."""
