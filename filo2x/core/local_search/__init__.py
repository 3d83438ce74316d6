"""The paper's operators, and the descent that applies them."""
