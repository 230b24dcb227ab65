"""Radiative transfer by 6S (Vermote et al. 1997): a `Case` goes in, and a `Transfer` comes out."""
