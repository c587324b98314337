"""Members stand and second, and candidates speak for themselves, through personal links."""
