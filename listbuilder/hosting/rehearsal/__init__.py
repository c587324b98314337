"""A whole election on a throwaway installation, played from outside through HTTP and SMTP.

The players know only what their people are shown. Only `inside` imports Django.
"""
