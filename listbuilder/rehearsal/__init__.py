"""A whole election on a throwaway installation, played from outside through HTTP and SMTP.

Nothing here imports Django or reads the database: it knows only what its people are shown.
"""
