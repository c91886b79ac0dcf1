"""The problems. What an ID draws is a promise: never change a draw, or the mistakes that can reject one."""
