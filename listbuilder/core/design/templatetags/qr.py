from django import template

from listbuilder.core.design.qr import qr_svg

register = template.Library()
register.simple_tag(qr_svg, name="qr_code")
