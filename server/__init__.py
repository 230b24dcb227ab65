"""The web app, jobs, pages and the command line."""
