"""The twins of ``filo2x_reference.extended``. Start reading at ``recipe.py``."""
