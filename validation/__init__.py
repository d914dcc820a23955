"""The runs behind docs/validation.md. `scripts/validate.sh` starts them."""
