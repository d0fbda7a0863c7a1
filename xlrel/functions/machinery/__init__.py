"""What every worksheet function shares: the registry, and the rules by which cells go in and come out."""
