"""What the extended search adds to the paper's. Start reading at ``recipe.py``."""
