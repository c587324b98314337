"""The layout's template tags. docs/design.md describes the design system."""
