from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("simulations", "0004_plans_in_pieces"),
    ]

    operations = [
        migrations.AlterField(
            model_name="run",
            name="kind",
            field=models.TextField(
                choices=[
                    ("comparison", "Comparison"),
                    ("optimization", "Optimization"),
                    ("sweep", "Worst cases"),
                    ("availability", "Availability"),
                    ("purchases", "What to buy"),
                    ("fix", "Fix"),
                    ("deduction", "Deduction"),
                    ("check", "Check"),
                ]
            ),
        ),
    ]
