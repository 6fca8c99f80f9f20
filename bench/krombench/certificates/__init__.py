"""Certificates of random problems, judged by checkers that are not krom's."""
