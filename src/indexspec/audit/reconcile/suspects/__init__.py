"""What another calculation may have done otherwise. Each module draws up one family of suspects."""
