"""Section 7 of Berghaus and Bücher (2018): its design, its published values, and ours."""
