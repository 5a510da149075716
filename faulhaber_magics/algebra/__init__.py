"""The function catalogue, and the values of trees."""
