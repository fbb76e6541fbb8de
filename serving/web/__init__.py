"""What the store's pages and head office's share: sign-in, layout, forms, charts and exports."""
