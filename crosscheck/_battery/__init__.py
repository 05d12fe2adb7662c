"""The series that we compare on, and R's recorded results on them."""
