"""The autograder for Gradescope, and the two scripts that go into its zip file."""
