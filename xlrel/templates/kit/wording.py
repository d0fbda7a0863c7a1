"""Numbers as a reader wants to see them in a sentence."""


def readable(number: str) -> str:
    """A formula for the text of a number of any size, to three digits or more: 10,894 and 0.0123 and 4.51E-5.

    TEXT would be shorter, but its formats depend on the language of Excel.
    """
    power = f"INT(LOG10(ABS({number})/0.9995))"  # 9.996 is to show as 10.0
    plain, scientific = f"FIXED({number},MAX(0,2-{power}))", f'FIXED(({number})/10^{power},2)&"E"&{power}'
    return f'IF({number}=0,"0",IF(AND({power}>=-3,{power}<9),{plain},{scientific}))'
