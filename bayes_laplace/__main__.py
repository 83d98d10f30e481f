"""`python -m bayes_laplace`, for where the script is not on the path."""

from bayes_laplace.cli import main

if __name__ == "__main__":
    main()
