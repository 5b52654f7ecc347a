"""The papers that come with symqueue, one module or package for each."""
