/** A small project with each kind of import and each kind of cycle. The screenshot in the docs is of this one. */
export const SHOP = {
  "pyproject.toml": '[project]\nname = "shop"\n',
  "app.py": `from shop import views


def main():
    views.checkout()


if __name__ == "__main__":
    main()
`,
  "shop/__init__.py": "",
  "shop/views.py": `from shop import reports
from shop.customers import Customer


def checkout():
    return Customer()


def monthly():
    return reports.monthly()
`,
  "shop/customers.py": `from shop.db import Model

TABLE = "customers"

from shop.orders import Order


class Customer(Model):
    def buy(self):
        return Order()
`,
  "shop/orders.py": `from shop.db import Model
from shop.billing.invoices import Invoice


class Order(Model):
    def close(self):
        return Invoice()
`,
  "shop/billing/__init__.py": "",
  "shop/billing/invoices.py": `from shop.billing import tax
from shop.customers import Customer


class Invoice:
    def address(self, customer: Customer):
        from shop import mail

        return mail.address(customer), tax.RATE
`,
  "shop/billing/tax.py": "RATE = 0.2\n",
  "shop/mail.py": `import smtplib


def address(customer):
    return smtplib.quoteaddr(customer.email)
`,
  "shop/reports.py": `import csv
from typing import TYPE_CHECKING

from shop import db

if TYPE_CHECKING:
    from shop.orders import Order

db.register("reports")


def monthly() -> "list[Order]":
    return csv.reader([])
`,
  "shop/db.py": `import shop.settings

TABLES = []


class Model:
    pass


def register(name):
    TABLES.append(name)
`,
  "shop/settings.py": `import shop.db

DEBUG = False
`,
};
