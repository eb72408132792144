"""What is stored. Only `simulations.runs.jobs` changes the state of a run."""

import uuid
from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils import timezone

USER = settings.AUTH_USER_MODEL


class Network(models.Model):
    owner = models.ForeignKey(USER, models.PROTECT, related_name="networks")
    name = models.TextField()
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Share(models.Model):
    """Lets another user see a network and its runs, and perhaps change it and start more."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="shares")
    user = models.ForeignKey(USER, models.CASCADE, related_name="+")
    can_edit = models.BooleanField(default=False)

    class Meta:
        unique_together = (("network", "user"),)

    def __str__(self) -> str:
        return f"{self.network} for {self.user}"


class Version(models.Model):
    """A network as it was saved. It never changes, so a run keeps the network that it saw."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    created = models.DateTimeField(default=timezone.now)
    note = models.TextField()
    """Where it came from, or what changed."""
    assumptions = models.JSONField(default=list)
    node_count = models.PositiveIntegerField()
    link_count = models.PositiveIntegerField()
    srlg_count = models.PositiveIntegerField()
    demand_count = models.PositiveIntegerField()
    unit = models.TextField()

    class Meta:
        unique_together = (("network", "number"),)
        ordering = ("-number",)

    def __str__(self) -> str:
        return f"{self.network}, version {self.number}"


class VersionDocument(models.Model):
    """Apart from its version, so that lists never load it."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True)
    packed = models.BinaryField()

    def __str__(self) -> str:
        return str(self.version)


class Experiment(models.Model):
    """The settings of a comparison, shared by the runs that repeat it."""

    document = models.JSONField()

    def __str__(self) -> str:
        return ", ".join(self.document["strategies"])


class Study(models.Model):
    """The runs that together reproduce one paper."""

    owner = models.ForeignKey(USER, models.PROTECT, related_name="+")
    name = models.TextField()
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Run(models.Model):
    class Kind(models.TextChoices):
        COMPARISON = "comparison", "Comparison"
        OPTIMIZATION = "optimization", "Optimization"
        SWEEP = "sweep", "Worst cases"
        AVAILABILITY = "availability", "Availability"
        PURCHASES = "purchases", "What to buy"
        FIX = "fix", "Fix"
        DEDUCTION = "deduction", "Deduction"
        CHECK = "check", "Check"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    ACTIVE: ClassVar = (State.QUEUED, State.RUNNING)

    kind = models.TextField(choices=Kind)
    version = models.ForeignKey(Version, models.CASCADE, related_name="runs")
    experiment = models.ForeignKey(Experiment, models.PROTECT, related_name="runs")
    started_by = models.ForeignKey(USER, models.PROTECT, related_name="+")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="analyses")
    """The run whose plan this one analyses."""
    parameters = models.JSONField(default=dict)
    study = models.ForeignKey(Study, models.SET_NULL, null=True, related_name="runs")
    software = models.TextField()
    """The version of NetProtect that ran it."""

    state = models.TextField(choices=State, default=State.QUEUED, db_index=True)
    message = models.TextField(default="")
    """Why it failed, or what it is doing."""
    size = models.BigIntegerField(default=0)
    """The demands that it places in all, which count against its user's cap."""
    trials = models.PositiveIntegerField(default=1)
    trials_done = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)
    """Rises whenever a result changes."""
    created = models.DateTimeField(default=timezone.now)
    started = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE


class Step(models.Model):
    """A piece of an active run. It gives the same result wherever, and however often, it runs."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        FINISHED = "finished"

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    strategy = models.TextField()
    first_trial = models.PositiveIntegerField(default=0)
    trials = models.PositiveIntegerField(default=1)
    batch = models.PositiveIntegerField(null=True)
    """Where a batch was too slow for one step: its first trial, in each step cut from it."""
    state = models.TextField(choices=State, default=State.WAITING, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    host = models.TextField(default="")
    worker = models.PositiveIntegerField(default=0)
    process = models.PositiveIntegerField(default=0)
    heartbeat = models.DateTimeField(null=True)
    progress = models.FloatField(default=0)
    tally = models.BinaryField(null=True)
    """Kept here until the trials before it are in, so that they are always summed in order."""

    def __str__(self) -> str:
        return f"{self.strategy} from trial {self.first_trial}"


class Result(models.Model):
    """What a run has found for one strategy so far."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="results")
    strategy = models.TextField()
    trials = models.PositiveIntegerField(default=0)
    tally = models.BinaryField(null=True)
    findings = models.BinaryField(null=True)
    """For the kinds of run that are not comparisons."""

    class Meta:
        unique_together = (("run", "strategy"),)

    def __str__(self) -> str:
        return f"{self.run}: {self.strategy}"


class Plan(models.Model):
    """A plan that has passed the audit. `plan_pieces` describes how it is stored."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="plans")
    strategy = models.TextField()
    audit = models.JSONField()
    packed = models.BinaryField()
    footprint = models.BigIntegerField(default=0)
    """Roughly the bytes that it takes once loaded."""

    class Meta:
        unique_together = (("run", "strategy"),)

    def __str__(self) -> str:
        return f"{self.run}: {self.strategy}"


class PlanPiece(models.Model):
    """Some of a plan's demands. All of them could be more than one field holds."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="pieces")
    index = models.PositiveIntegerField()
    packed = models.BinaryField()

    class Meta:
        unique_together = (("plan", "index"),)

    def __str__(self) -> str:
        return f"{self.plan}, piece {self.index}"


class Frame(models.Model):
    """One moment of a strategy's first trial, as the changes since the frame before."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="frames")
    strategy = models.TextField()
    index = models.PositiveIntegerField()
    packed = models.BinaryField()

    class Meta:
        unique_together = (("run", "strategy", "index"),)

    def __str__(self) -> str:
        return f"{self.run}: {self.strategy}, frame {self.index}"


class Scenario(models.Model):
    """Faults and repairs on a run's plans, and how far they have been played."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    run = models.ForeignKey(Run, models.CASCADE, related_name="scenarios")
    owner = models.ForeignKey(USER, models.PROTECT, related_name="+")
    name = models.TextField(default="")
    strategies = models.JSONField()
    events = models.JSONField(default=list)
    position = models.PositiveIntegerField(default=0)
    clock = models.JSONField(null=True)
    """Where the last fault's time line was put, as a `scenarios.Clock`. None is its end."""
    revision = models.PositiveIntegerField(default=0)
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name or "Unsaved scenario"
