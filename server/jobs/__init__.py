"""The queue of jobs in the database, and the worker processes that take them."""
