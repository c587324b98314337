"""A whole election on a throwaway installation, played from outside through HTTP and SMTP.

Each made-up person knows only what their pages and mails show. Only `inside` imports Django.
"""
