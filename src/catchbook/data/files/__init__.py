"""Files as cells or numbers, before any meaning is given to them."""
