"""One process for each method, and their block-wise execution."""
