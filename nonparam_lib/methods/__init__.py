"""One file to a public method. Each has three parts: the recipe, the call, and the working."""
