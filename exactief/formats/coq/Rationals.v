(* Sums of rationals, and a way to add them up that keeps the numbers short. *)
From Coq Require Import List PeanoNat ZArith QArith Qreduction Bool Lia Lqa.
Import ListNotations.
Local Open Scope Q_scope.

Definition over {A} (l : list A) (f : A -> Q) : Q := fold_right Qplus 0 (map f l).

Section Over.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> Q).

  Lemma over_cons a l f : over (a :: l) f = f a + over l f.
  Proof. reflexivity. Qed.

  Lemma over_le l f g : (forall a, In a l -> f a <= g a) -> over l f <= over l g.
  Proof.
    induction l; intros H; [easy |]. rewrite !over_cons. simpl in H. apply Qplus_le_compat; auto.
  Qed.

  Lemma over_eq l f g : (forall a, In a l -> f a == g a) -> over l f == over l g.
  Proof. intros H. apply Qle_antisym; apply over_le; intros a E%H; lra. Qed.

  Lemma over_add l f g : over l (fun a => f a + g a) == over l f + over l g.
  Proof. induction l; [easy |]. rewrite !over_cons. lra. Qed.

  Lemma over_scale l c f : over l (fun a => c * f a) == c * over l f.
  Proof. induction l; [unfold over; simpl | rewrite !over_cons, IHl]; ring. Qed.

  Lemma over_zero l f : (forall a, In a l -> f a == 0) -> over l f == 0.
  Proof.
    intros H. rewrite (over_eq l f (fun a => 0 * f a)), over_scale; [| intros a ->%H]; ring.
  Qed.

  Lemma over_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= over l f.
  Proof. intros H%over_le. now rewrite over_zero in H. Qed.

  Lemma over_filter test l f :
    over (filter test l) f == over l (fun a => if test a then f a else 0).
  Proof.
    induction l; [easy |]. cbn [filter]. rewrite over_cons.
    destruct (test a); rewrite ?over_cons; lra.
  Qed.

  Lemma term_le_over l f a : (forall x, In x l -> 0 <= f x) -> In a l -> f a <= over l f.
  Proof.
    induction l as [| x l IH]; [easy |]. simpl. intros H. rewrite over_cons.
    assert (0 <= f x /\ 0 <= over l f) by auto using over_nonneg.
    intros [-> | Later%IH]; [lra | lra | auto].
  Qed.
End Over.

Lemma over_swap {A B} (l : list A) (m : list B) f :
  over l (fun a => over m (f a)) == over m (fun b => over l (fun a => f a b)).
Proof.
  induction l; [now rewrite (over_zero m) |]. rewrite over_cons, IHl, <- over_add. reflexivity.
Qed.

Lemma over_only n i f : (i < n)%nat -> over (seq 0 n) (fun k => if k =? i then f k else 0) == f i.
Proof.
  intros H. assert (Listed : In i (seq 0 n)) by (apply in_seq; lia). revert Listed. clear H.
  induction (seq_NoDup n 0) as [| a l New _ IH]; [easy |]. rewrite over_cons.
  destruct (Nat.eqb_spec a i) as [-> |]; [intros _ | intros [| ->%IH]; [easy | ring]].
  rewrite over_zero; [ring |]. intros k K. destruct (Nat.eqb_spec k i); [congruence | easy].
Qed.

(* Denominators multiply in Coq's own addition. This one keeps a common denominator. *)
Definition add (x y : Q) : Q :=
  if (Qnum x =? 0)%Z then y else if (Qnum y =? 0)%Z then x else
  if (Qden x =? Qden y)%positive then (Qnum x + Qnum y) # Qden x else Qred (x + y).
Definition add_up {A} (l : list A) (f : A -> Q) : Q := fold_right (fun a => add (f a)) 0 l.

Lemma add_eq x y : add x y == x + y.
Proof.
  unfold add. destruct x as [a c], y as [b d]. cbn [Qnum Qden].
  destruct (Z.eqb_spec a 0), (Z.eqb_spec b 0), (Pos.eqb_spec c d); try apply Qred_correct;
    subst; unfold Qeq; simpl; rewrite ?Pos2Z.inj_mul; ring.
Qed.

Lemma add_up_eq {A} (l : list A) f : add_up l f == over l f.
Proof. induction l; [easy |]. rewrite over_cons, <- IHl. apply add_eq. Qed.

Definition for_all_below (n : nat) (test : nat -> bool) : bool := forallb test (seq 0 n).

Lemma for_all_below_sound n test : for_all_below n test = true -> forall i, (i < n)%nat ->
  test i = true.
Proof. intros H i Hi. apply (proj1 (forallb_forall _ _) H), in_seq. lia. Qed.

Lemma not_le_bool x y : Qle_bool x y = false -> y < x.
Proof. intros H. apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence. Qed.
