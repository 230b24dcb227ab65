"""The routes of OGC API - Processes 1.0."""
