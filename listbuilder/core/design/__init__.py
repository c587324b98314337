"""The layout's template tags. docs/programmers/design.md describes the design system."""
