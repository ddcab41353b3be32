(* Facts about expectations, for the checker and for the proof of the reduction. *)
From Coq Require Import List PeanoNat QArith Lqa.
From Exactief Require Import Definitions.
Import ListNotations.
Open Scope Q_scope.

Lemma expected_nil f : expected [] f = 0.
Proof. reflexivity. Qed.

Lemma expected_cons p b L f : expected ((p, b) :: L) f = p * f b + expected L f.
Proof. reflexivity. Qed.

Ltac over_outcomes L :=
  induction L as [| [?p ?b] L ?IH]; rewrite ?expected_nil, ?expected_cons.

Lemma expected_app L M f : expected (L ++ M) f == expected L f + expected M f.
Proof. over_outcomes L; simpl; rewrite ?expected_cons; lra. Qed.

Lemma expected_scale L c f : expected L (fun b => c * f b) == c * expected L f.
Proof. over_outcomes L; [| rewrite IH]; ring. Qed.

Lemma expected_plus L f g : expected L (fun b => f b + g b) == expected L f + expected L g.
Proof. over_outcomes L; lra. Qed.

Lemma expected_const L c : expected L (fun _ => c) == sum (map fst L) * c.
Proof. over_outcomes L; simpl; lra. Qed.

Section Lottery.
  Context {I : instance} {L : outcomes} (HL : lottery I L).

  Let nonneg p b (H : In (p, b) L) : 0 <= p := proj1 (proj1 HL p b H).

  Lemma expected_sure c : expected L (fun _ => c) == c.
  Proof. rewrite expected_const, (proj2 HL). ring. Qed.

  Lemma expected_lt f g :
    expected L f < expected L g -> exists p b, In (p, b) L /\ 0 < p /\ f b < g b.
  Proof.
    generalize L nonneg. clear. intro M. over_outcomes M; intros Hp H; [lra |].
    assert (0 <= p) by (apply (Hp p b); now left).
    destruct (Qlt_le_dec (expected M f) (expected M g)) as [Hlt |].
    - destruct IH as (q & a & ? & ?); [intros q a ?; apply (Hp q a); now right | easy |].
      exists q, a. simpl. auto.
    - exists p, b. split; [now left |].
      destruct (Qlt_le_dec 0 p); [split; nra |]. assert (p == 0) by lra. nra.
  Qed.

  Lemma expected_le f g :
    (forall p b, In (p, b) L -> 0 < p -> f b <= g b) -> expected L f <= expected L g.
  Proof.
    intro H. apply Qnot_lt_le. intros (p & b & Hb & Hp & ?)%expected_lt.
    specialize (H p b Hb Hp). lra.
  Qed.

  Lemma term_le_expected f p b : (forall a, 0 <= f a) -> In (p, b) L -> p * f b <= expected L f.
  Proof.
    intro Hf. enough (0 <= expected L f /\ (In (p, b) L -> p * f b <= expected L f)) by tauto.
    generalize L nonneg. clear - Hf. intro M. induction M as [| [q a] M IH]; intro Hp; [easy |].
    rewrite expected_cons. destruct IH as [? IH]; [intros r c ?; apply (Hp r c); now right |].
    assert (0 <= q * f a) by (apply Qmult_le_0_compat; [apply (Hp q a); now left | easy]).
    split; [lra |]. intros [[= -> ->] | ?%IH]; lra.
  Qed.

  Lemma chance_range i j : 0 <= chance L i j <= 1.
  Proof.
    rewrite <- (expected_sure 0) at 1. rewrite <- (expected_sure 1).
    split; apply expected_le; intros; destruct (_ =? _); lra.
  Qed.

  Lemma chance_positive p b i : In (p, b) L -> 0 < p -> 0 < chance L i (item b i).
  Proof.
    intros Hb Hp. eapply Qlt_le_trans; [| apply (term_le_expected _ p b); [| easy]]; simpl.
    - rewrite Nat.eqb_refl. lra.
    - intro. destruct (_ =? _); lra.
  Qed.

  (* The expectation of f on the event that i holds j, not divided by its probability. *)
  Definition on_event (i j : nat) (f : list nat -> Q) : Q :=
    expected L (fun b => if item b i =? j then f b else 0).

  Lemma on_event_le i j f c : (forall p b, In (p, b) L -> item b i = j -> f b <= c) ->
    on_event i j f <= c * chance L i j.
  Proof.
    intro H. unfold chance. rewrite <- expected_scale. apply expected_le. intros p b Hb _.
    destruct (Nat.eqb_spec (item b i) j) as [E |]; [specialize (H p b Hb E) |]; lra.
  Qed.

  (* An agent's condition, multiplied by the probability of its item, holds for every item. *)
  Lemma condition epsilon i k j : iEF I epsilon L -> (i < agents I)%nat -> (k < agents I)%nat ->
    i <> k ->
    on_event i j (fun b => value I i (item b k)) <= (value I i j + epsilon) * chance L i j.
  Proof.
    intros H Hi Hk Hik. destruct (Qlt_le_dec 0 (chance L i j)) as [Hc | Hc].
    - apply Qnot_lt_le. intro Hlt. apply (Qlt_shift_div_l _ _ _ Hc) in Hlt.
      exact (Qlt_not_le _ _ Hlt (H i k j Hi Hk Hik Hc)).
    - unfold chance at 1. rewrite <- expected_scale. apply expected_le. intros p b Hb Hp.
      destruct (Nat.eqb_spec (item b i) j) as [<- |]; [| lra].
      pose proof (chance_positive p b i Hb Hp). lra.
  Qed.
End Lottery.
Arguments on_event : clear implicits.

Lemma iEF_weaken I small large L : small <= large -> iEF I small L -> iEF I large L.
Proof. intros ? H i k j Hi Hk Hik Hc. specialize (H i k j Hi Hk Hik Hc). lra. Qed.
