"""What the families of group tests share: how groups are drawn, and which tests they get."""
