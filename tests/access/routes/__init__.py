"""Who may use each route: one module for each app, with a dict `ROUTES` by URL name."""
