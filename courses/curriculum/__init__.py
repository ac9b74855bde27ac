"""What students must study: requisites, histories, terms and the next term."""
