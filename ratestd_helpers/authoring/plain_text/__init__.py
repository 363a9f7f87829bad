"""A question that is written as one Markdown cell. docs/authoring.md describes the syntax."""
