"""What the table shows of its instrument: densities, mass error and co-elution."""
