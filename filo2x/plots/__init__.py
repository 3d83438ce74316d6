"""Pictures, with matplotlib. Nothing imports this until a picture is asked for."""
