"""What every request passes before it reaches a route, whoever added that route."""
