"""What people see: pictures and plots of results, forms, and the catalogue's pages."""
