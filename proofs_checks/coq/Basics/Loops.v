(** While loops with fuel. The fuel is binary and a loop stops early, so a huge bound costs nothing. *)
From Coq Require Import ZArith Lia.
Local Open Scope Z_scope.

Section While.
Context {state result : Type}.

Inductive turn := Again (s : state) | Done (r : result).
Variable body : state -> turn.

Definition and_then (first : turn) (next : state -> turn) : turn :=
  match first with Again s => next s | done => done end.

Fixpoint turns (count : positive) (s : state) : turn :=
  match count with
  | xH => body s
  | xO half => and_then (turns half s) (turns half)
  | xI half => and_then (and_then (turns half s) (turns half)) body
  end.

(** [None] if the body says [Again] more than [fuel] times. *)
Definition while (fuel : Z) (s : state) : option result :=
  match turns (Z.to_pos (fuel + 1)) s with Again _ => None | Done r => Some r end.

(** The invariant knows the number of turns so far. *)
Variables (invariant : Z -> state -> Prop) (goal : result -> Prop).

Definition leads_to (i : Z) (t : turn) := match t with Again s => invariant i s | Done r => goal r end.

Hypothesis body_keeps : forall i s, invariant i s -> leads_to (i + 1) (body s).

Lemma and_then_keeps i j first next :
  leads_to i first -> (forall s, invariant i s -> leads_to j (next s)) -> leads_to j (and_then first next).
Proof. destruct first; cbn; auto. Qed.

Lemma turns_keep count : forall i s, invariant i s -> leads_to (i + Z.pos count) (turns count s).
Proof.
  induction count as [half IH | half IH |]; intros i s H; cbn [turns].
  - replace (i + Z.pos half~1) with (i + Z.pos half + Z.pos half + 1) by lia. eauto 7 using and_then_keeps.
  - replace (i + Z.pos half~0) with (i + Z.pos half + Z.pos half) by lia. eauto using and_then_keeps.
  - auto.
Qed.

Theorem while_ends fuel s : invariant 0 s -> (forall i s, invariant i s -> i <= fuel) ->
  exists r, while fuel s = Some r /\ goal r.
Proof.
  intros start bounded. pose proof (turns_keep (Z.to_pos (fuel + 1)) 0 s start) as H.
  unfold while. destruct (turns _ s) as [s' | r]; [|eauto].
  apply bounded in H, start. lia.
Qed.

End While.
