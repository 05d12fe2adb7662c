"""What simulated series say of θ and the variances, block size by block size."""
