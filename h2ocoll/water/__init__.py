"""The water molecule: its rotational levels and radiative lines."""
