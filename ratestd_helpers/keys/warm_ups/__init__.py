"""The three problems from earlier units that open each lesson: one module a lesson."""
