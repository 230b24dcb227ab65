"""Finding clouds in products that do not flag them."""
